/* Looking into the start of a JSON file, which no parser accepts since it may end anywhere. */
#ifndef AG_FORMATS_JSON_START_H
#define AG_FORMATS_JSON_START_H

/* Passes over white space and comments. */
const char *ag_json_skip_blanks(const char *text);

/* The first character of the value that the outermost object has for `key`, such as '{'; 0 if there is none.
 */
char ag_json_peek_member(const char *text, const char *key);

#endif
