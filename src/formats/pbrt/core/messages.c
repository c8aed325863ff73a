/* The failures and warnings that core/parameters.h declares. */
#include "base/number.h"
#include "formats/pbrt/core/parameters.h"

typedef struct phrase {
    char text[1024];
} phrase;

static phrase format_phrase(const char *format, va_list arguments) AG_PRINTF(1, 0);
static phrase format_phrase(const char *format, va_list arguments) {
    phrase out;
    ag_vsnprintf(out.text, sizeof out.text, format, arguments);
    return out;
}

/* Such as `Shape "sphere"`. */
static phrase directive_of(const ag_pbrt_params *params) {
    phrase out;
    const char *keyword = ag_pbrt_keywords[params->statement->directive];
    if (params->type)
        ag_snprintf(out.text, sizeof out.text, "%s \"%.80s\"", keyword, params->type);
    else
        ag_snprintf(out.text, sizeof out.text, "%s", keyword);
    return out;
}

static bool fail_in(const ag_pbrt_params *params, const char *file, uint32_t line, const char *cause) {
    ag_pbrt_loader *loader = params->loader;
    if (!loader->has_failed)
        ag_fail_at_line(loader->err, file, line, "%s: %s", directive_of(params).text, cause);
    loader->has_failed = true;
    return false;
}

bool ag_pbrt_fail(const ag_pbrt_params *params, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const phrase cause = format_phrase(format, arguments);
    va_end(arguments);
    return fail_in(params, params->file, params->statement->line, cause.text);
}

bool ag_pbrt_fail_at(const ag_pbrt_params *params, const ag_pbrt_parameter *parameter, const char *format,
                     ...) {
    va_list arguments;
    va_start(arguments, format);
    const phrase rest = format_phrase(format, arguments);
    va_end(arguments);
    phrase cause;
    ag_snprintf(cause.text, sizeof cause.text, "\"%s %.80s\" %s", ag_pbrt_type_names[parameter->type],
                parameter->name, rest.text);
    const ag_pbrt_fallback *fallback = params->fallbacks;
    while (fallback && fallback->parameter != parameter)
        fallback = fallback->older;
    return fail_in(params, fallback ? fallback->file : params->file, parameter->line, cause.text);
}

bool ag_pbrt_fail_type(const ag_pbrt_params *params, const ag_pbrt_parameter *parameter,
                       const char *expected) {
    return ag_pbrt_fail_at(params, parameter, "has the wrong type; expected %s", expected);
}

bool ag_pbrt_fail_out_of_memory(const ag_pbrt_params *params) {
    return ag_pbrt_fail(params, "out of memory");
}

bool ag_pbrt_blame(const ag_pbrt_params *params) {
    const ag_error *err = params->loader->err;
    const bool is_of_another_file = err->file[0] && strcmp(err->file, params->loader->document->path) != 0;
    char cause[AG_ERROR_TEXT_SIZE];
    return ag_pbrt_fail(params, "%s",
                        is_of_another_file ? ag_error_format(err, cause, sizeof cause) : err->message);
}

void ag_pbrt_warn(const ag_pbrt_params *params, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const phrase text = format_phrase(format, arguments);
    va_end(arguments);
    ag_pbrt_count_warning(params->loader, params->file, params->statement->line, text.text);
}

static void warn_of_unused(const ag_pbrt_params *params, const ag_pbrt_parameter *parameter) {
    const char *nearest = ag_nearest_name(parameter->name, params->asked, params->asked_count);
    phrase text;
    ag_snprintf(text.text, sizeof text.text, "%s: ignoring the parameter \"%.80s\"%s%s%s",
                directive_of(params).text, parameter->name, nearest ? "; did you mean \"" : "",
                nearest ? nearest : "", nearest ? "\"?" : "");
    ag_pbrt_count_warning(params->loader, params->file, parameter->line, text.text);
}

bool ag_pbrt_finish(const ag_pbrt_params *params) {
    for (size_t i = 0; i < params->statement->parameter_count && !params->loader->has_failed; i++)
        if (!params->is_used[i])
            warn_of_unused(params, &params->statement->parameters[i]);
    return !params->loader->has_failed;
}
