#include "image/codecs/exr/context.h"

#include "base/memory.h"

#include <stdio.h>

static void keep_complaint(exr_const_context_t context, exr_result_t code, const char *message) {
    (void)code;
    void *user = NULL;
    exr_get_user_data(context, &user);
    ag_exr_input *input = user;
    if (input && input->complaint[0] == '\0')
        snprintf(input->complaint, sizeof input->complaint, "%s", message);
}

static int64_t read_bytes(exr_const_context_t context, void *user, void *to, uint64_t size, uint64_t offset,
                          exr_stream_error_func_ptr_t report) {
    (void)context, (void)report;
    const ag_reader *bytes = &((const ag_exr_input *)user)->bytes;
    if (offset >= bytes->size)
        return 0;
    const size_t count = size < bytes->size - offset ? size : bytes->size - offset;
    memcpy(to, bytes->data + offset, count);
    return (int64_t)count;
}

static int64_t count_bytes(exr_const_context_t context, void *user) {
    (void)context;
    return (int64_t)((const ag_exr_input *)user)->bytes.size;
}

/* The library would call a compression that is newer than itself damage. */
static bool check_compressions(const ag_reader *bytes, ag_error *err) {
    enum { HTJ2K_256 = 10, HTJ2K_32 = 11 };
    static const char KEY[] = "compression\0compression\0\1\0\0"; /* The name, the type and a size of 1. */
    const uint8_t *at = bytes->data, *end = bytes->data + bytes->size - 1;
    while ((at = memmem(at, (size_t)(end - at), KEY, sizeof KEY))) {
        at += sizeof KEY;
        if (*at >= EXR_COMPRESSION_LAST_TYPE)
            return ag_fail_at_offset(err, bytes->file, (uint64_t)(at - bytes->data),
                                     "compression %u%s needs a newer OpenEXR library than %d.%d; save the "
                                     "image with ZIP, PIZ or DWA",
                                     *at, *at == HTJ2K_256 || *at == HTJ2K_32 ? " (HTJ2K)" : "",
                                     OPENEXR_VERSION_MAJOR, OPENEXR_VERSION_MINOR);
    }
    return true;
}

bool ag_exr_open(ag_exr_input *input, const ag_reader *bytes, ag_error *err) {
    *input = (ag_exr_input){.bytes = *bytes};
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = keep_complaint;
    setup.user_data = input;
    setup.read_fn = read_bytes;
    setup.size_fn = count_bytes;
    const exr_result_t result = exr_start_read(&input->context, "input", &setup);
    /* After a mere complaint the library goes on, with a guess in place of the attribute. */
    if (result == EXR_ERR_SUCCESS && input->complaint[0] == '\0')
        return true;
    return check_compressions(bytes, err) &&
           ag_exr_check(input, result == EXR_ERR_SUCCESS ? EXR_ERR_FILE_BAD_HEADER : result, err);
}

bool ag_exr_check(const ag_exr_input *input, exr_result_t result, ag_error *err) {
    if (result == EXR_ERR_SUCCESS)
        return true;
    ag_fail(err, input->bytes.file, "cannot decode the EXR image: %s",
            input->complaint[0] ? input->complaint : exr_get_default_error_message(result));
    return false;
}

const exr_attribute_t *ag_exr_attribute(const ag_exr_input *input, int part, const char *name,
                                        exr_attribute_type_t type) {
    const exr_attribute_t *found = NULL;
    const exr_result_t result = exr_get_attribute_by_name(input->context, part, name, &found);
    return result == EXR_ERR_SUCCESS && found->type == type ? found : NULL;
}

/* The default would print. A context that writes may be locked here, so its user data is out of reach. */
static void ignore_complaint(exr_const_context_t context, exr_result_t code, const char *message) {
    (void)context, (void)code, (void)message;
}

/* The table of chunks is written last, into the gap that was left for it. */
static int64_t write_bytes(exr_const_context_t context, void *user, const void *from, uint64_t size,
                           uint64_t offset, exr_stream_error_func_ptr_t report) {
    (void)context, (void)report;
    ag_exr_output *output = user;
    if (!ag_reserve(&output->bytes, &output->capacity, offset + size, 1)) {
        ag_exr_succeeds(output, EXR_ERR_OUT_OF_MEMORY);
        return -1;
    }
    if (size > 0)
        memcpy(output->bytes + offset, from, size);
    if (offset + size > output->size)
        output->size = offset + size;
    return (int64_t)size;
}

bool ag_exr_create(ag_exr_output *output, exr_storage_t storage, exr_compression_t compression,
                   exr_attr_box2i_t display_window, exr_attr_box2i_t data_window) {
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.error_handler_fn = ignore_complaint;
    setup.user_data = output;
    setup.write_fn = write_bytes;
    const exr_attr_v2f_t screen_centre = {.x = 0.0f, .y = 0.0f};
    int part = 0;
    return ag_exr_succeeds(output,
                           exr_start_write(&output->context, "output", EXR_WRITE_FILE_DIRECTLY, &setup)) &&
           ag_exr_succeeds(output, exr_add_part(output->context, NULL, storage, &part)) &&
           ag_exr_succeeds(output, exr_initialize_required_attr(output->context, part, &display_window,
                                                                &data_window, 1.0f, &screen_centre, 1.0f,
                                                                EXR_LINEORDER_INCREASING_Y, compression));
}
