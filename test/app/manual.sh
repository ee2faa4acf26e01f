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

# anchors PAGE: those of its headings.
anchors() {
  sed -nE 's/^#+ //p' "$1" | LC_ALL=C tr -cd 'A-Za-z0-9 \n-' | tr 'A-Z ' 'a-z-'
}

pages=("$NC_ROOT/README.md" "$NC_ROOT"/share/doc/*.md)
for page in "${pages[@]}"; do
  while IFS='#' read -r file anchor; do
    target=$(dirname "$page")/${file:-${page##*/}}
    [[ -e $target ]] || fail "$page links to $file, which is missing"
    [[ -z $anchor ]] || anchors "$target" | grep -qxF -- "$anchor" || fail "$page links to $file#$anchor, which is no heading"
  done < <(grep -oE '\]\([^):]+\)' "$page" | sed -E 's/^\]\(|\)$//g')
done
echo "all links lead somewhere"
holds "the manual is short" 'x < 24000' "$(cat "${pages[@]}" | LC_ALL=C.UTF-8 wc -w)"

# /*TEST
#   test:
# TEST*/
