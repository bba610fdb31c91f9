#pragma once

#include <stdexcept>
#include <string>

namespace splinewave {

/// The base of all errors of the library. A collective call throws on every rank or on none.
class Error : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Input that is refused. `what()` reads "entry: cause".
class InputError : public Error {
public:
  InputError(const std::string &entry, const std::string &cause);

  /// What is at fault, named as in a parameter file: "Time/Degree".
  std::string entry() const;
  std::string cause() const;

private:
  std::size_t entry_length;
};

/// A run on valid input that failed, such as a solve that missed its tolerance.
class RunError : public Error {
public:
  using Error::Error;
};

} // namespace splinewave
