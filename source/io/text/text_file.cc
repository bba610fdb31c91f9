#include "io/text/text_file.h"

#include "io/text/input_file.h"
#include "io/text/input_limits.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <boost/locale/utf.hpp>

#include <algorithm>
#include <array>
#include <iterator>

namespace splinewave::internal {
namespace {

using namespace std::string_view_literals;
namespace utf = boost::locale::utf;

struct Encoding {
  std::size_t unit_size;
  bool big_endian;
  std::string_view mark;
};

// The mark of UTF-32 begins with that of UTF-16, so it comes first.
constexpr std::array<Encoding, 4> wide_encodings = {{{4, false, "\xff\xfe\0\0"sv},
                                                     {4, true, "\0\0\xfe\xff"sv},
                                                     {2, false, "\xff\xfe"sv},
                                                     {2, true, "\xfe\xff"sv}}};

char32_t unit_at(std::string_view bytes, std::size_t offset, const Encoding &encoding) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.unit_size; ++i)
    unit = unit << 8 | static_cast<unsigned char>(
                           bytes[offset + (encoding.big_endian ? i : encoding.unit_size - 1 - i)]);
  return unit;
}

/// Without a mark, the encoding that finds most ASCII, if that is a good part of the text.
const Encoding *wide_encoding(std::string_view bytes) {
  for (const Encoding &encoding : wide_encodings)
    if (bytes.substr(0, encoding.mark.size()) == encoding.mark)
      return &encoding;
  bytes = bytes.substr(0, 1 << 16);
  const Encoding *best = nullptr;
  std::size_t most = std::max<std::size_t>(bytes.size() / 8, 4) - 1;
  for (const Encoding &encoding : wide_encodings) {
    std::size_t ascii_bytes = 0;
    for (std::size_t i = 0; i + encoding.unit_size <= bytes.size(); i += encoding.unit_size)
      if (const char32_t unit = unit_at(bytes, i, encoding); unit > 0 && unit < 0x80)
        ascii_bytes += encoding.unit_size;
    if (ascii_bytes > most) {
      most = ascii_bytes;
      best = &encoding;
    }
  }
  return best;
}

char32_t from_windows_1252(unsigned char byte) {
  static constexpr std::u16string_view from_0x80 =
      u"\u20ac\ufffd\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\ufffd\u017d"
      u"\ufffd\ufffd\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a\u0153\ufffd"
      u"\u017e\u0178";
  return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

/// The ASCII character that `c` stands for, 0 if it is invisible, or else itself.
char32_t plain(char32_t c) {
  const auto within = [c](char32_t first, char32_t last) { return c >= first && c <= last; };
  if (c == 0x85 || within(0x2028, 0x2029))
    return '\n';
  if (c == '\f' || c == '\v' || c == 0xa0 || c == 0x1680 || within(0x2000, 0x200a) || c == 0x202f ||
      c == 0x205f || c == 0x3000)
    return ' ';
  if (c == 0x2212 || within(0x2010, 0x2013))
    return '-';
  if (c == 0xad || c == 0xfeff || within(0x200b, 0x200f) || within(0x202a, 0x202e) ||
      within(0x2060, 0x2069))
    return 0;
  return within(0xff01, 0xff5e) ? c - 0xff01 + '!' : c;
}

class PlainText {
public:
  PlainText(const std::string &name, std::size_t size) : name(name) { text.reserve(size); }

  void append(char32_t c) {
    if (c >= ' ' && c < 0x7f && returns == 0 && !padded)
      text.push_back(static_cast<char>(c));
    else
      append_special(c);
  }

  std::string finish() {
    text.append(returns, '\n');
    if (trimmed(text).empty())
      throw InputError(name, "the file is empty");
    return std::move(text);
  }

private:
  void append_special(char32_t c) {
    if (c == 0 || c == 0x1a) { // Some systems pad the end of a file with these.
      padded = true;
      return;
    }
    if (c == '\r') {
      ++returns;
      return;
    }
    // A file that was converted twice ends its lines with CR CR LF.
    text.append(c == '\n' ? 0 : returns, '\n');
    returns = 0;
    c = plain(c);
    if (c != 0 && c != '\n' && (padded || (c < ' ' && c != '\t')))
      throw InputError(name, "this is not a text file: line " +
                                 std::to_string(1 + std::count(text.begin(), text.end(), '\n')) +
                                 " holds binary data");
    if (c != 0)
      utf::utf_traits<char>::encode(utf::is_valid_codepoint(c) ? c : 0xfffd,
                                    std::back_inserter(text));
  }

  const std::string &name;
  std::string text;
  std::size_t returns = 0;
  bool padded = false;
};

void decode_wide(std::string_view bytes, const Encoding &encoding, PlainText &text) {
  const std::size_t size = encoding.unit_size;
  for (std::size_t i = 0; i < bytes.size(); i += size) {
    char32_t c = unit_at(bytes, i, encoding);
    if (size == 2 && c >> 10 == 0x36 && i + 2 < bytes.size())
      if (const char32_t low = unit_at(bytes, i + 2, encoding); low >> 10 == 0x37) {
        c = 0x10000 + ((c & 0x3ff) << 10 | (low & 0x3ff));
        i += 2;
      }
    text.append(c);
  }
}

void decode_narrow(std::string_view bytes, PlainText &text) {
  for (const char *next = bytes.data(), *end = next + bytes.size(); next != end;) {
    const char *const start = next;
    char32_t c = utf::utf_traits<char>::decode(next, end);
    if (c == utf::illegal || c == utf::incomplete) {
      c = from_windows_1252(*start);
      next = start + 1;
    }
    text.append(c);
  }
}

} // namespace

std::string decode_text(std::string_view bytes, const std::string &name) {
  PlainText text(name, bytes.size());
  const Encoding *const encoding = wide_encoding(bytes);
  if (encoding == nullptr)
    decode_narrow(bytes, text);
  else if (bytes.size() % encoding->unit_size == 0)
    decode_wide(bytes, *encoding, text);
  else
    throw InputError(name, "the file looks like UTF-" + std::to_string(8 * encoding->unit_size) +
                               " text, but ends inside a character");
  return text.finish();
}

std::string read_whole_file(const std::filesystem::path &file, std::size_t max_bytes) {
  InputFile input(file);
  if (input.size() > max_bytes)
    throw InputError(file.string(), "its " + std::to_string(input.size()) +
                                        " bytes are above the limit of " +
                                        std::to_string(max_bytes / limits::mebibyte) + " MiB");
  return input.read(0, input.size());
}

std::string read_text_file(const std::filesystem::path &file, std::size_t max_bytes) {
  return decode_text(read_whole_file(file, max_bytes), file.string());
}

} // namespace splinewave::internal
