/* What the parts of the SSDD reader share. */
#ifndef AG_FORMATS_SSDD_PARSER_H
#define AG_FORMATS_SSDD_PARSER_H

#include "base/io/scan.h"
#include "scene/bsdf_table.h"

typedef enum ag_ssdd_warning { /* Those that a file gives once. */
                               AG_SSDD_UNKNOWN_KEYWORD,
                               AG_SSDD_REPEATED_ENTRY,
                               AG_SSDD_ANGLE_OUT_OF_RANGE,
                               AG_SSDD_UNUSED_RECIPROCITY,
                               AG_SSDD_NEGATIVE_VALUE
} ag_ssdd_warning;

typedef struct ag_ssdd_parser {
    ag_scanner in;
    const char *start; /* Of the file's bytes; NULL if they were transcoded, and so hold no binary data. */
    ag_bsdf_table *table;
    const ag_notes *notes;
    ag_error *err;
    uint32_t warned; /* A bit for each ag_ssdd_warning. */
} ag_ssdd_parser;

typedef enum ag_ssdd_color_model {
    AG_SSDD_MONOCHROME,
    AG_SSDD_RGB,
    AG_SSDD_XYZ,
    AG_SSDD_SPECTRUM
} ag_ssdd_color_model;

typedef struct ag_ssdd_list {
    float *numbers;
    uint32_t count; /* 0 if the block has no such list. */
} ag_ssdd_list;

typedef struct ag_ssdd_encoding { /* How a block's values are stored. */
    ag_ssdd_color_model color_model;
    ag_ssdd_list wavelengths;
    bool binary;
} ag_ssdd_encoding;

bool ag_ssdd_could_be_keyword(ag_token word);

/* Each starts just after its keyword, and stays on that line. */
bool ag_ssdd_read_remark(ag_ssdd_parser *parser, const char *key, ag_table_remark **remarks);
bool ag_ssdd_skip_unknown(ag_ssdd_parser *parser, ag_token keyword);

/* Reads from just after DATA_TYPE to the end of the block's values. */
bool ag_ssdd_read_block(ag_ssdd_parser *parser);
/* Reads from the end of the DATA line, and sets the block's values and channels. */
bool ag_ssdd_read_values(ag_ssdd_parser *parser, const ag_ssdd_encoding *encoding, ag_table_block *block);

/* Names the current line. */
void ag_ssdd_warn(ag_ssdd_parser *parser, ag_ssdd_warning kind, const char *format, ...) AG_PRINTF(3, 4);

#endif
