#include "analysis/inspect/inspect.h"

#include "base/io/file.h"
#include "base/io/memory_stream.h"
#include "base/number.h"
#include "film/checkpoint/packing.h"
#include "formats/load.h"
#include "image/codecs/image_file.h"
#include "image/frame.h"
#include "render/scene.h"

#include <argali/paths.h>
#include <string.h>

enum { START_BYTES = 64 };

static void report_ranges(const ag_film *film, ag_report *out) {
    ag_report_begin_list(out, "sample_ranges");
    for (const ag_sample_span *span = film->spans; span < film->spans + film->span_count; span++) {
        const ag_sample_counts counts = ag_span_sample_counts(film, span);
        ag_report_begin_group(out, NULL);
        ag_report_count(out, "first", span->first);
        ag_report_count(out, "end", span->first + counts.fewest);
        ag_report_count(out, "end_in_some_pixels", span->first + counts.most);
        ag_report_end_group(out);
    }
    ag_report_end_list(out);
}

static void report_sections(const ag_packed_film *packed, ag_report *out) {
    ag_report_begin_list(out, "sections");
    for (uint32_t i = 0; i < packed->section_count; i++) {
        ag_report_begin_group(out, NULL);
        ag_report_text(out, "name", packed->sections[i].name);
        ag_report_count(out, "bytes", packed->sections[i].size);
        ag_report_flag(out, "needed", packed->sections[i].needed);
        ag_report_end_group(out);
    }
    ag_report_end_list(out);
}

static void report_checkpoint(const ag_packed_film *packed, ag_report *out) {
    const ag_film *film = packed->outline;
    const uint64_t samples = ag_film_sample_counts(film).total;
    ag_report_text(out, "format", "checkpoint");
    ag_report_text(out, "version", ag_format_double(packed->version).text);
    ag_report_count(out, "width", film->layout.width);
    ag_report_count(out, "height", film->layout.height);
    ag_report_count(out, "samples", samples);
    ag_report_number(out, "samples_per_pixel", (double)samples / ag_tiling_pixels(&film->tiling));
    ag_report_count(out, "planned_samples", film->planned_samples);
    ag_report_count(out, "non_finite_samples", film->counters.non_finite);
    ag_report_number(out, "render_seconds", film->seconds);
    report_ranges(film, out);
    if (out->is_json || packed->section_count > 0)
        report_sections(packed, out);
    ag_report_begin_group(out, "settings");
    for (uint32_t i = 0; i < film->setting_count; i++)
        ag_report_entry(out, film->settings[i].name, film->settings[i].value);
    ag_report_end_group(out);
}

static bool inspect_checkpoint(const char *path, ag_report *out, ag_error *err) {
    ag_packed_film packed;
    const bool opened = ag_checkpoint_open(path, &packed, err);
    if (opened)
        report_checkpoint(&packed, out);
    ag_packed_film_close(&packed);
    return opened;
}

/* The frame has `zeros` pixels more than the channel holds. */
static void report_channel(const ag_channel *channel, size_t pixel_count, size_t zeros, ag_report *out) {
    float least = zeros > 0 ? 0.0f : INFINITY, most = zeros > 0 ? 0.0f : -INFINITY;
    double sum = 0.0;
    size_t finite = zeros;
    for (const float *value = channel->values; value < channel->values + pixel_count; value++)
        if (isfinite(*value)) {
            least = ag_min(least, *value);
            most = ag_max(most, *value);
            sum += *value;
            finite++;
        }
    ag_report_begin_group(out, NULL);
    ag_report_text(out, "name", channel->name);
    ag_report_number(out, "min", least);
    ag_report_number(out, "mean", finite ? sum / (double)finite : NAN);
    ag_report_number(out, "max", most);
    if (out->is_json || finite < pixel_count + zeros)
        ag_report_count(out, "non_finite", pixel_count + zeros - finite);
    if (channel->part)
        ag_report_text(out, "part", channel->part);
    ag_report_end_group(out);
}

static void report_window(ag_rectangle window, ag_report *out) {
    ag_report_begin_group(out, "data_window");
    ag_report_count(out, "x", window.x);
    ag_report_count(out, "y", window.y);
    ag_report_count(out, "width", window.width);
    ag_report_count(out, "height", window.height);
    ag_report_end_group(out);
}

static bool inspect_image(const char *path, const char *format, const ag_notes *notes, ag_report *out,
                          ag_error *err) {
    ag_image image;
    if (!ag_image_read(path, notes, &image, err))
        return false;
    const ag_rectangle frame = ag_image_frame(&image);
    const size_t pixel_count = ag_image_pixel_count(&image);
    ag_report_text(out, "format", format);
    ag_report_count(out, "width", frame.width);
    ag_report_count(out, "height", frame.height);
    if (!ag_image_fills_frame(&image))
        report_window(ag_image_window(&image), out);
    ag_report_begin_list(out, "channels");
    for (size_t i = 0; i < image.channel_count; i++)
        report_channel(&image.channels[i], pixel_count, (size_t)frame.width * frame.height - pixel_count,
                       out);
    ag_report_end_list(out);
    if (out->is_json || image.attribute_count > 0) {
        ag_report_begin_group(out, "attributes");
        for (size_t i = 0; i < image.attribute_count; i++)
            ag_report_entry(out, image.attributes[i].name, image.attributes[i].value);
        ag_report_end_group(out);
    }
    ag_image_free(&image);
    return true;
}

static bool starts_with(const ag_bytes *start, const char *signature) {
    return strncmp((const char *)start->data, signature, strlen(signature)) == 0;
}

static bool report_file(const char *path, const ag_bytes *start, const ag_scene_options *options,
                        const ag_notes *notes, ag_report *out, ag_error *err) {
    if (starts_with(start, AG_CHECKPOINT_SIGNATURE))
        return inspect_checkpoint(path, out, err);
    const char *image_format = ag_image_format_of(start->data, start->size, path);
    if (image_format)
        return inspect_image(path, image_format, notes, out, err);
    if (ag_format_detect(path, NULL) == &ag_format_ssdd)
        return ag_inspect_table(path, notes, out, err);
    return ag_inspect_scene(ag_scene_open(path, notes, err), options, out, err);
}

/* A recording has a report of its own. */
static bool inspect_paths(const char *path, ag_report_style style, const ag_notes *notes, FILE *stream,
                          ag_error *err) {
    ag_paths *paths = ag_paths_load(path, notes, err);
    const bool reported = paths && ag_paths_report(paths, style, 0, stream, err);
    ag_paths_free(paths);
    return reported;
}

static void begin_report(ag_report *out, FILE *stream, ag_report_style style, const char *file) {
    *out = (ag_report){.json = {.stream = stream, .indented_levels = 2}, .is_json = style == AG_REPORT_JSON};
    ag_report_begin_group(out, NULL);
    ag_report_text(out, "file", file);
}

char *ag_inspect(const char *path, const ag_scene_options *options, ag_report_style style,
                 const ag_notes *notes, ag_error *err) {
    ag_bytes start;
    if (!ag_file_read_start(path, START_BYTES, &start, err))
        return NULL;
    ag_memory_stream text;
    bool inspected = ag_memory_stream_open(&text, err);
    if (inspected && (starts_with(&start, "ASPATHS") || ag_path_has_extension(path, ".aspaths"))) {
        inspected = inspect_paths(path, style, notes, text.stream, err);
    } else if (inspected) {
        ag_report out;
        begin_report(&out, text.stream, style, path);
        inspected = report_file(path, &start, options, notes, &out, err);
        ag_report_end_group(&out);
    }
    ag_bytes_free(&start);
    return ag_memory_stream_close(&text, inspected, err);
}

char *ag_scene_builder_inspect(ag_scene_builder *builder, const ag_scene_options *options,
                               ag_report_style style, const ag_notes *notes, ag_error *err) {
    ag_memory_stream text;
    ag_scene *scene = ag_memory_stream_open(&text, err) ? ag_scene_open_built(builder, notes, err) : NULL;
    bool inspected = false;
    if (scene) {
        ag_report out;
        begin_report(&out, text.stream, style, scene->path);
        inspected = ag_inspect_scene(scene, options, &out, err);
        ag_report_end_group(&out);
    }
    return ag_memory_stream_close(&text, inspected, err);
}
