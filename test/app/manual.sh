#!/usr/bin/env bash
# The options page and -help list the same options with the same defaults, and the manual's links lead somewhere.
. "$NC_ROOT/test/check.sh"

launch -help >stdout
says 'dPhi/dtau = \(H - h\)'
sed -nE 's/^  (-[a-z_]+) <([^>]*)>:.*/\1 \2/p' stdout | sed 's/ unset$/ /' | sort >help.txt
# shellcheck disable=SC2016 # the backquotes are Markdown's
sed -nE 's/^\| `(-[a-z_]+)` \| `?([^`|]*)`? ?\|.*/\1 \2/p' "$NC_ROOT/share/doc/options.md" | sort >page.txt
holds "options found" 'x > 40' "$(wc -l <help.txt)"
diff help.txt page.txt >&2 || fail "share/doc/options.md (>) differs from -help (<)"
echo "the options page agrees with -help"

for page in "$NC_ROOT/README.md" "$NC_ROOT"/share/doc/*.md; do
  while read -r target; do
    [[ -e $(dirname "$page")/$target ]] || fail "$page links to $target, which is missing"
  done < <(grep -oE '\]\([^):#]+[)#]' "$page" | sed -E 's/^\]\(|[)#]$//g')
done
echo "all links lead to files"

# /*TEST
#   test:
# TEST*/
