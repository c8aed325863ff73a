#include "formats/gltf/accessor.h"

#include "base/io/reader.h"
#include "base/limits.h"
#include "formats/gltf/buffers.h"

#include <inttypes.h>

enum { SCALAR, VEC2, VEC3, VEC4, MAT2, MAT3, MAT4, MAX_ELEMENT_BYTES = 64 };
static const char *const TYPES[] = {"SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4"};
static const uint32_t WIDTHS[] = {1, 2, 3, 4, 4, 9, 16};

/* No use takes MAT2 or MAT3, the only types whose elements may hold padding. */
static const struct {
    size_t type, other_type;
    bool is_unsigned;
} SHAPES[] = {[AG_GLTF_SCALARS] = {SCALAR, SCALAR, false},
              [AG_GLTF_VEC2S] = {VEC2, VEC2, false},
              [AG_GLTF_VEC3S] = {VEC3, VEC3, false},
              [AG_GLTF_VEC4S] = {VEC4, VEC4, false},
              [AG_GLTF_VEC3S_OR_VEC4S] = {VEC3, VEC4, false},
              [AG_GLTF_MAT4S] = {MAT4, MAT4, false},
              [AG_GLTF_UNSIGNED_SCALARS] = {SCALAR, SCALAR, true},
              [AG_GLTF_UNSIGNED_VEC4S] = {VEC4, VEC4, true}};

static size_t component_bytes(ag_gltf_component component) {
    return component <= AG_GLTF_UINT8 ? 1 : component <= AG_GLTF_UINT16 ? 2 : 4;
}

static size_t element_bytes(const ag_gltf_accessor *accessor) {
    return accessor->width * component_bytes(accessor->component);
}

static bool is_unsigned(ag_gltf_component component) {
    return component == AG_GLTF_UINT8 || component == AG_GLTF_UINT16 || component == AG_GLTF_UINT32;
}

uint32_t ag_gltf_integer(const ag_gltf_accessor *accessor, size_t index, uint32_t component) {
    const size_t size = component_bytes(accessor->component);
    const uint8_t *bytes = accessor->data + index * accessor->stride + component * size;
    return size == 1 ? *bytes : size == 2 ? ag_load_u16le(bytes) : ag_load_u32le(bytes);
}

/* A normalized integer is a fraction of the largest of its type, and at least -1 (glTF 2.0, section 3.11). */
static float integer_as_float(const ag_gltf_accessor *accessor, uint32_t bits) {
    const uint64_t range = UINT64_C(1) << 8 * component_bytes(accessor->component);
    const uint64_t largest = (is_unsigned(accessor->component) ? range : range / 2) - 1;
    const float value = bits > largest ? -(float)(range - bits) : (float)bits;
    return accessor->is_normalized ? ag_max(value / (float)largest, -1.0f) : value;
}

void ag_gltf_element(const ag_gltf_accessor *accessor, size_t index, float *out) {
    for (uint32_t i = 0; i < accessor->width; i++)
        out[i] = accessor->component == AG_GLTF_FLOAT
                     ? ag_load_f32le(accessor->data + index * accessor->stride + i * sizeof(float))
                     : integer_as_float(accessor, ag_gltf_integer(accessor, index, i));
}

const void *ag_gltf_as_array(const ag_gltf_accessor *accessor, ag_gltf_component component, uint32_t width) {
    const bool is_array = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && accessor->component == component &&
                          accessor->width == width && accessor->stride == element_bytes(accessor) &&
                          (uintptr_t)accessor->data % component_bytes(component) == 0;
    return is_array ? accessor->data : NULL;
}

static bool read_component(ag_json object, ag_gltf_component *out, ag_error *err) {
    const ag_json json = ag_json_get(object, "componentType");
    uint32_t number = 0;
    if (!ag_json_uint(json, &number, err))
        return false;
    if (number < AG_GLTF_INT8 || number > AG_GLTF_FLOAT || number == AG_GLTF_UINT32 - 1)
        return ag_json_fail(json, err, "expected 5120 to 5123, 5125 or 5126, found %u", number);
    *out = (ag_gltf_component)number;
    return true;
}

/* Finds the elements of an accessor whose type and count are set, by its "bufferView" and "byteOffset". */
static bool locate(ag_gltf_document *document, ag_gltf_accessor *accessor, ag_error *err) {
    const ag_json json = accessor->json;
    const size_t size = element_bytes(accessor);
    uint32_t index = 0, stride = 0;
    uint64_t offset = 0;
    ag_gltf_span view = {0};
    if (!ag_gltf_index(document, AG_GLTF_BUFFER_VIEW, ag_json_get(json, "bufferView"), &index, err) ||
        !AG_JSON_OPTIONAL(ag_json_uint64, json, "byteOffset", &offset, err) ||
        !ag_gltf_read_view(document, index, &view, err))
        return false;
    const ag_json stated = ag_json_get(ag_gltf_item(document, AG_GLTF_BUFFER_VIEW, index), "byteStride");
    if (ag_json_exists(stated) && !ag_json_uint(stated, &stride, err))
        return false;
    if (stride > 0 && (stride < size || stride > UINT16_MAX))
        return ag_json_fail(stated, err, "a stride of %u does not suit elements of %zu bytes", stride, size);
    accessor->stride = stride > 0 ? stride : size;
    const uint64_t end =
        offset + (accessor->count > 0 ? (accessor->count - UINT64_C(1)) * accessor->stride + size : 0);
    if (end > view.size)
        return ag_json_fail(json, err,
                            "its %u elements end at byte %" PRIu64 " of bufferView %u, which has %zu",
                            accessor->count, end, index, view.size);
    accessor->data = view.data + offset;
    return true;
}

/* Moves the accessor to a copy of its elements, in which some are replaced. */
static bool apply_sparse(ag_gltf_document *document, ag_json sparse, ag_gltf_accessor *accessor,
                         ag_error *err) {
    ag_gltf_accessor indices = {.json = ag_json_get(sparse, "indices"), .width = 1}, values = *accessor;
    values.json = ag_json_get(sparse, "values");
    if (!ag_json_uint(ag_json_get(sparse, "count"), &indices.count, err) ||
        !read_component(indices.json, &indices.component, err))
        return false;
    if (!is_unsigned(indices.component))
        return ag_json_fail(indices.json, err, "must be unsigned integers");
    values.count = indices.count;
    if (!locate(document, &indices, err) || !locate(document, &values, err))
        return false;
    if (indices.count > accessor->count)
        return ag_json_fail(sparse, err, "replaces %u elements, but there are %u", indices.count,
                            accessor->count);
    const size_t size = element_bytes(accessor);
    uint8_t *dense = ag_gltf_expand(document, sparse, (uint64_t)accessor->count * size, err);
    if (!dense)
        return false;
    for (size_t i = 0; accessor->stride > 0 && i < accessor->count; i++)
        memcpy(dense + i * size, accessor->data + i * accessor->stride, size);
    for (size_t i = 0; i < indices.count; i++) {
        const uint32_t index = ag_gltf_integer(&indices, i, 0);
        if (index >= accessor->count)
            return ag_json_fail(indices.json, err, "index %zu is %u, but there are %u elements", i, index,
                                accessor->count);
        memcpy(dense + index * size, values.data + i * values.stride, size);
    }
    accessor->data = dense;
    accessor->stride = size;
    return true;
}

static bool read_elements(ag_gltf_document *document, ag_json json, size_t type, ag_gltf_accessor *out,
                          ag_error *err) {
    static const uint8_t ZEROS[MAX_ELEMENT_BYTES]; /* With a stride of 0, for an accessor without a view. */
    ag_gltf_accessor accessor = {.json = json, .data = ZEROS, .width = WIDTHS[type]};
    const ag_json sparse = ag_json_get(json, "sparse");
    if (!read_component(json, &accessor.component, err) ||
        !ag_json_uint(ag_json_get(json, "count"), &accessor.count, err) ||
        !AG_JSON_OPTIONAL(ag_json_bool, json, "normalized", &accessor.is_normalized, err))
        return false;
    if (ag_json_exists(ag_json_get(json, "bufferView"))) {
        if (!locate(document, &accessor, err))
            return false;
    } else if (accessor.count > AG_MAX_GLTF_ZERO_ELEMENTS) {
        return ag_json_fail(json, err, "has %u elements and no bufferView; the limit is %u", accessor.count,
                            AG_MAX_GLTF_ZERO_ELEMENTS);
    }
    if (ag_json_exists(sparse) && !apply_sparse(document, sparse, &accessor, err))
        return false;
    *out = accessor;
    return true;
}

bool ag_gltf_read_accessor(ag_gltf_document *document, ag_json reference, ag_gltf_shape shape,
                           ag_gltf_accessor **out, ag_error *err) {
    uint32_t index = 0;
    size_t type = 0;
    if (!ag_gltf_index(document, AG_GLTF_ACCESSOR, reference, &index, err))
        return false;
    const ag_json json = ag_gltf_item(document, AG_GLTF_ACCESSOR, index);
    if (!ag_json_choice(ag_json_get(json, "type"), TYPES, AG_COUNT_OF(TYPES), &type, err))
        return false;
    if (type != SHAPES[shape].type && type != SHAPES[shape].other_type) {
        ag_json_fail(reference, err, "accessor %u is %s; expected %s", index, TYPES[type],
                     TYPES[SHAPES[shape].type]);
        return false;
    }
    *out = &document->accessors[index];
    if (!(*out)->data && !read_elements(document, json, type, *out, err))
        return false;
    return !SHAPES[shape].is_unsigned || is_unsigned((*out)->component) ||
           ag_json_fail(reference, err, "accessor %u must hold unsigned integers", index);
}

bool ag_gltf_read_optional_accessor(ag_gltf_document *document, ag_json reference, ag_gltf_shape shape,
                                    ag_gltf_accessor **out, ag_error *err) {
    *out = NULL;
    return !ag_json_exists(reference) || ag_gltf_read_accessor(document, reference, shape, out, err);
}
