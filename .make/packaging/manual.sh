#!/bin/sh
# usage: manual.sh ARGALI VERSION
# Writes the manual page from the command's own help, so that the two cannot differ.
set -eu
argali=$1
overview=$("$argali" --help)

to_roff() {
    sed 's/\\/\\e/g; s/-/\\-/g; s/^[.'\'']/\\\&&/; s/`\([^`]*\)`/\\fB\1\\fR/g' | awk '
        sub(/^Usage: /, "") { print ".SS " $0; next }
        /^$/ { next }
        /^[A-Z][A-Za-z ]*:$/ { print ".PP\n.I " $0; next }
        /^ ? ? ? ? ? ? \\-/ {
            sub(/^ +/, "")
            gap = index($0, "  ")
            print ".TP\n.B " (gap ? substr($0, 1, gap - 1) : $0)
            if (!gap) next
            $0 = substr($0, gap)
        }
        { sub(/^ +/, ""); sub(/^[.\047]/, "\\\\\\&&"); print }'
}

cat <<END
.TH ARGALI 1 "" "Argali $2" "User Commands"
.SH NAME
argali \\- a CPU path tracer
.SH SYNOPSIS
.B argali
.I COMMAND
.RI [ options ]
.br
.B argali
.BR \\-\\-help " | " \\-\\-version
.SH DESCRIPTION
$(echo "$overview" | sed -n 3p)
Results go to standard output; progress, notes and errors go to standard error.
.SH COMMANDS
END
for command in $(echo "$overview" | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p'); do
    "$argali" "$command" --help | to_roff
done
cat <<'END'
.SH EXIT STATUS
0 on success, 1 on failure, 2 for wrong usage, and 128 + n after signal n.
.B argali diff
gives 0 if the images agree, 1 if they differ, and 2 for trouble.
.SH FILES
.TP
.I PREFIX/share/argali/scenes
Example scenes.
.TP
.I PREFIX/share/doc/argali
The whole manual.
.SH EXAMPLES
.nf
argali render /usr/share/argali/scenes/still\-life.json
argali render room.s72 \-\-time\-limit 60 \-o room.exr \-o room.png
argali info room.s72 \-\-json
.fi
END
