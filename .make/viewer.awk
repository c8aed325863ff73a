# Copies a web page, with each line that links a style sheet or a script replaced by that file from `folder`.

function embed(tag, name,    line, status) {
    print "<" tag ">"
    while ((status = (getline line < (folder "/" name))) > 0)
        print line
    if (status < 0) {
        print "cannot read " folder "/" name > "/dev/stderr"
        exit 1
    }
    print "</" tag ">"
}

BEGIN { FS = "\"" }
/^<link rel="stylesheet"/ { embed("style", $4); next }
/^<script src=/ { embed("script", $2); next }
{ print }
