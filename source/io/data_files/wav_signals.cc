// WAV files in any of their encodings, through libsndfile.
#include "io/data_files/signal_table.h"
#include "io/data_files/value_type.h"

#include "base/message.h"
#include "io/text/input_limits.h"

#include <splinewave/error.h>

#include <sndfile.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace splinewave::internal {
namespace {

/// Bytes in memory, as libsndfile reads a file.
struct MemoryFile {
  std::string_view bytes;
  sf_count_t position = 0;

  static MemoryFile &of(void *self) { return *static_cast<MemoryFile *>(self); }
  static sf_count_t length(void *self) { return of(self).bytes.size(); }
  static sf_count_t tell(void *self) { return of(self).position; }
  static sf_count_t seek(sf_count_t offset, int whence, void *self) {
    const sf_count_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? tell(self) : length(self);
    return of(self).position = from + std::clamp(offset, -from, length(self) - from);
  }
  static sf_count_t read(void *target, sf_count_t count, void *self) {
    const sf_count_t done = of(self).bytes.copy(static_cast<char *>(target), count, tell(self));
    of(self).position += done;
    return done;
  }
};

/// libsndfile would read what is left of a truncated file. A writer to a pipe cannot know the
/// length, and gives a huge one.
void check_length(std::string_view bytes, const std::string &name) {
  const double length = 8 + value_type(bytes[3] == 'X' ? ">u4" : "<u4").decode(&bytes[4]);
  // Some writers count the first eight bytes too.
  if (length > bytes.size() + 8. && length < 0x7F000000)
    throw InputError(name, message("the WAV file is truncated: it has ", bytes.size(), " of its ",
                                   static_cast<std::uint64_t>(length), " bytes"));
}

} // namespace

bool starts_like_wav(std::string_view bytes) {
  const std::string_view mark = bytes.substr(0, 4);
  return bytes.size() >= 12 && bytes.substr(8, 4) == "WAVE" &&
         (mark == "RIFF" || mark == "RIFX" || mark == "RF64");
}

SignalTable parse_wav(std::string_view bytes, const std::string &name) {
  if (!starts_like_wav(bytes))
    throw InputError(name, "this is not a WAV file");
  check_length(bytes, name);
  MemoryFile memory{bytes};
  SF_VIRTUAL_IO calls = {MemoryFile::length, MemoryFile::seek, MemoryFile::read, nullptr,
                         MemoryFile::tell};
  SF_INFO info = {};
  const std::unique_ptr<SNDFILE, int (*)(SNDFILE *)> file(
      sf_open_virtual(&calls, SFM_READ, &info, &memory), sf_close);
  if (!file)
    throw InputError(name, message("the WAV file cannot be read: ", sf_strerror(nullptr)));
  if (info.frames < 2 || info.samplerate < 1)
    throw InputError(name, "a signal needs at least two samples, and a sample rate");
  if (info.frames > static_cast<sf_count_t>(limits::signal_values) / (info.channels + 1))
    throw InputError(name,
                     message("its samples and their times are more numbers than the limit of ",
                             limits::signal_values));
  std::vector<double> samples(info.frames * info.channels);
  if (sf_readf_double(file.get(), samples.data(), info.frames) != info.frames)
    throw InputError(name, "the WAV file is truncated or damaged");
  SignalTable table;
  table.columns.resize(info.channels);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (!std::isfinite(samples[i]))
      throw InputError(name, message("sample ", i / info.channels + 1, " is not a finite number"));
    if (i % info.channels == 0)
      table.times.push_back(static_cast<double>(table.times.size()) / info.samplerate);
    table.columns[i % info.channels].push_back(samples[i]);
  }
  return table;
}

} // namespace splinewave::internal
