/* The maximisation step of fitting: one lobe from the weighted moments of its samples. */
#ifndef AG_INTEGRATORS_GUIDING_LOBE_ESTIMATE_H
#define AG_INTEGRATORS_GUIDING_LOBE_ESTIMATE_H

#include "integrators/guiding/field.h"

/* A sample's terms are 1, the three coordinates of its offset, and its s and t. */
enum { AG_TERM_ONE, AG_TERM_OFFSET, AG_TERM_S = AG_TERM_OFFSET + 3, AG_TERM_T, AG_LOBE_TERMS };

typedef struct ag_lobe_moments {
    double products[AG_LOBE_TERMS]
                   [AG_LOBE_TERMS]; /* Of each pair of terms. Only [i][j] with j <= i is set. */
    double effective_count;         /* Kish's: the squared sum of weights over the sum of squares. */
} ag_lobe_moments;

/* Sets the mean, the slopes and the shape. The sum of the weights must be positive. */
void ag_lobe_estimate(const ag_lobe_moments *moments, ag_guiding_lobe *lobe);

/* Sets the shape from the scale matrix of Student's distribution. */
void ag_lobe_set_scale(ag_guiding_lobe *lobe, double ss, double ts, double tt);

#endif
