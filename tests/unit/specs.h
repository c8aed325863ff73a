/* Short ways to call the public scene builder. ADD needs a `builder` and an `err` in scope. */
#ifndef TESTS_UNIT_SPECS_H
#define TESTS_UNIT_SPECS_H

#include <argali/argali.h>

#define ADD(kind, ...)                                                                                       \
    ag_scene_builder_add_##kind(builder, &(ag_##kind##_spec){sizeof(ag_##kind##_spec), __VA_ARGS__}, &err)
#define INPUTS(...)                                                                                          \
    .inputs = (const ag_material_input[]){__VA_ARGS__},                                                      \
    .input_count = sizeof(const ag_material_input[]){__VA_ARGS__} / sizeof(ag_material_input)
#define FLOATS(...) ((const float[]){__VA_ARGS__})

#endif
