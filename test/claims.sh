# shellcheck shell=bash
# Checks against the numbers that the manual prints, read from its pages, so that the two cannot drift apart. Goes after check.sh.

# cell PAGE ROW COLUMN: prints a cell of the one table row that starts with the text ROW. Columns count from 1.
cell() {
  local row
  row=$(awk -v start="| $2" 'index($0, start) == 1' "$NC_ROOT/$1")
  [[ $row && $row != *$'\n'* ]] || fail "$1 has not exactly one row '$2'"
  awk -F ' *[|] *' -v column="$3" '{ print $(column + 1) }' <<<"${row//\\|/}"
}

# claims LABEL CLAIM VALUE [ERROR]: the value bears out a number as the manual prints it.
#   0.8231(1)   it is within that error, and its own error rounds to no more
#   0.8231      it rounds to that, and its own error is below a unit of the last digit
claims() {
  [[ ${2/−/-} =~ ^(-?[0-9]+\.?([0-9]*))(\(([0-9]+)\))?$ ]] || fail "$1: the manual's '$2' is not a number"
  local number=${BASH_REMATCH[1]} unit=1e-${#BASH_REMATCH[2]} units=${BASH_REMATCH[4]:-0.5}
  holds "$1 is the manual's" "abs(x - y) <= $units * z" "$3" "$number" "$unit"
  if (($# > 3)); then holds "  and as certain" "x < ($units + 0.5) * y" "$4" "$unit"; fi
}

# documented KEY PAGE ROW COLUMN: an entry of the summary, with its error, bears out that cell.
documented() {
  claims "$1" "$(cell "${@:2}")" "$(value "$1")" "$(value "$1_error")"
}
