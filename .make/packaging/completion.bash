# Bash completion for argali. Commands, options and their values come from its --help.

# The entry of an option in a command's help, on one line.
_argali_entry() {
    "$1" "$2" --help 2>/dev/null | sed -z 's/\n \{8,\}/  /g' | grep -E -m 1 -- "^ +(-., )?$3[ ,]"
}

# The values that an entry lists, as in "all|spec" or "NAME  box (default), gaussian or mitchell".
_argali_choices() {
    sed -nE -e 's/ \([^)]*\)//g; s/  +/  /g' \
        -e 's/^ *(-., )?--[a-z-]+ ([a-z]+(\|[a-z]+)+).*/\2/p' \
        -e 's/.* (NAME|LIST)  ([^:]*: )?(([a-z-]+(, +| +or +))+[a-z-]+)$/\3/p' <<<"$1" | sed -E 's/[|,]| or / /g'
}

_argali() {
    local program=${1/#\~/$HOME} word=$2 before=$3 command=${COMP_WORDS[1]} words=
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help 2>/dev/null | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p')"
    elif [[ $word == -* ]]; then
        words=$("$program" "$command" --help 2>/dev/null | sed -nE 's/^ {2,6}(-., )?(--[a-z-]+).*/\2/p')
    elif [[ $before =~ ^-[a-z-]+$ ]]; then
        words=$(_argali_choices "$(_argali_entry "$program" "$command" "$before")")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _argali argali
