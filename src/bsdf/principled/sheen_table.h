/* The lobes that sheen_table.py fits to a layer of fibres. Private to src/bsdf. */
#ifndef AG_BSDF_PRINCIPLED_SHEEN_TABLE_H
#define AG_BSDF_PRINCIPLED_SHEEN_TABLE_H

typedef struct ag_sheen_lobe {
    /* With the viewer towards +x, (x, y, z) -> (a x + b z, a y, z) takes it to the cosine lobe. */
    float a, b;
    float reflectance;
} ag_sheen_lobe;

enum {
    AG_SHEEN_STEPS = 16,
    AG_SHEEN_TABLE_LENGTH =
        (AG_SHEEN_STEPS + 1) * (AG_SHEEN_STEPS + 1) + 1 /* A gather reads past the last. */
};

/* A row for each step of the roughness, and a column for each step of the square root of the cosine. */
extern const ag_sheen_lobe ag_sheen_table[AG_SHEEN_TABLE_LENGTH];

#endif
