#!/bin/sh
# usage: check-includes.sh SOURCE_FOLDER
# Fails if an include breaks the order of the top folders, or if files or folders include each other in a cycle.
set -eu
cd "$1"

# A top folder may include those on earlier lines, but none on its own. The command sees the public API alone.
ORDER='base
image
scene
formats geometry bsdf lights camera
integrators
film
tracing
cluster
render
analysis'

# A line for each include: the file, and the file that it includes.
includes=$(grep -rE --include='*.[ch]' '^#include "[^"]+\.h"' . | sed 's|^\./\(.*\):#include "\(.*\)".*|\1 \2|')
status=0

echo "$includes" | ORDER=$ORDER awk '
    BEGIN {
        levels = split(ENVIRON["ORDER"], lines, "\n")
        for (i = 1; i <= levels; i++)
            for (j = split(lines[i], names, " "); j > 0; j--)
                level[names[j]] = i
    }
    {
        split($1, from, "/"); split($2, to, "/")
        if (from[1] != to[1] && !(level[to[1]] > 0 && level[to[1]] < level[from[1]])) {
            print $1 ": may not include " $2
            failed = 1
        }
    }
    END { exit failed }' >&2 || status=1

has_no_cycle() { tsort >/dev/null || { echo "These $1 include each other." >&2 && false; }; }
echo "$includes" | sed 's|/[^/ ]* | |; s|/[^/ ]*$||' | has_no_cycle folders || status=1
echo "$includes" | has_no_cycle files || status=1
exit $status
