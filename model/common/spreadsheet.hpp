#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gsi/base/function_ref.hpp"

namespace gaards {

using SheetRow = std::vector<std::string>;

/// Blank rows are kept, so that a row's place is its number in a spreadsheet.
using Sheet = std::vector<SheetRow>;

/// Reads CSV in any Unicode encoding, or in the one named. The separator is the one that a "sep="
/// line gives, or that makes a header of one of the first rows, or else that the first row has.
/// Cells are trimmed, and lose the apostrophe that guards against a formula.
Sheet read_sheet(std::string_view bytes, const std::string& encoding,
                 const std::function<bool(const SheetRow&)>& is_header);

struct NumberedSheet {
  Sheet rows;
  std::vector<int> lines;  ///< Where each row starts in the file.
};

/// As read_sheet.
NumberedSheet read_numbered_sheet(std::string_view bytes, const std::string& encoding,
                                  const std::function<bool(const SheetRow&)>& is_header);

/// Throws an Error if a cell beyond these columns has content.
void require_width(const SheetRow& row, std::size_t columns);

enum class PersonColumn {
  user_id,
  email,
  first_name,
  last_name,
  organization,
  address,
  city,
  zipcode,
  country,
  phone
};

/// What a title such as "E-mail" or "Surname" stands for.
std::optional<PersonColumn> person_column(std::string_view title);

/// A row with an e-mail address is no header, whatever else it says.
bool holds_address(const SheetRow& row);

/// What is wrong with a sheet's lines, so that one run names many.
class LineProblems {
 public:
  void add(int line, std::string_view problem);
  /// Adds the step's Error, if it throws one.
  void check(int line, FunctionRef<void()> step);

  /// The first twenty, and how many more there are.
  std::vector<std::string> listed() const;
  /// Throws an Error with those, if there are any.
  void raise() const;

 private:
  std::vector<std::string> first_;
  std::size_t count_ = 0;
};

/// CSV that spreadsheets open as UTF-8, and in which no cell is a formula.
std::string write_sheet(const Sheet& sheet);

}  // namespace gaards
