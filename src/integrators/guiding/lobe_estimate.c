/* The direction is regressed on the position by ridge regression, and the residuals give the shape. With few
 * samples the slopes shrink to 0 and the lobe stays wide. */
#include "integrators/guiding/lobe_estimate.h"

static const double FREEDOM = 8.0;
/* Variances in s and t, which are half of an angle near the axis. The least is far above the rounding of a
 * direction. */
static const double LEAST_VARIANCE = 1e-7, MOST_VARIANCE = 0.25, ONE_SAMPLE_VARIANCE = 0.01;

void ag_lobe_set_scale(ag_guiding_lobe *lobe, double ss, double ts, double tt) {
    const double shrink = fmin(1.0, 2.0 * MOST_VARIANCE / (ss + tt));
    const double deviation_s = sqrt(FREEDOM * fmax(shrink * ss, LEAST_VARIANCE));
    const double skew = FREEDOM * shrink * ts / deviation_s;
    const double deviation_t = sqrt(fmax(FREEDOM * shrink * tt - skew * skew, FREEDOM * LEAST_VARIANCE));
    lobe->ss = (float)(1.0 / deviation_s);
    lobe->tt = (float)(1.0 / deviation_t);
    lobe->ts = ag_clamp((float)(-skew / (deviation_s * deviation_t)), -1e4f, 1e4f);
}

/* Gauss-Jordan elimination of a positive definite matrix, with two right-hand sides. */
static void solve(double rows[3][5]) {
    for (int pivot = 0; pivot < 3; pivot++) {
        const double inverse = 1.0 / rows[pivot][pivot];
        for (int column = 0; column < 5; column++)
            rows[pivot][column] *= inverse;
        for (int row = 0; row < 3; row++) {
            const double factor = row == pivot ? 0.0 : rows[row][pivot];
            for (int column = 0; column < 5; column++)
                rows[row][column] -= factor * rows[pivot][column];
        }
    }
}

/* a^T matrix b */
static double bilinear(const double *a, double matrix[AG_LOBE_TERMS][AG_LOBE_TERMS], const double *b) {
    double sum = 0.0;
    for (int i = AG_TERM_OFFSET; i < AG_LOBE_TERMS; i++)
        for (int j = AG_TERM_OFFSET; j < AG_LOBE_TERMS; j++)
            sum += a[i] * matrix[i][j] * b[j];
    return sum;
}

void ag_lobe_estimate(const ag_lobe_moments *moments, ag_guiding_lobe *lobe) {
    const double total = moments->products[AG_TERM_ONE][AG_TERM_ONE], count = moments->effective_count;
    double means[AG_LOBE_TERMS], covariance[AG_LOBE_TERMS][AG_LOBE_TERMS];
    for (int i = 0; i < AG_LOBE_TERMS; i++) {
        means[i] = moments->products[i][AG_TERM_ONE] / total;
        for (int j = 0; j <= i; j++)
            covariance[i][j] = covariance[j][i] = moments->products[i][j] / total - means[i] * means[j];
    }
    /* The offsets of a whole leaf have a variance of 1. */
    const double ridge = 1e-3 + 2.0 / count;
    double rows[3][5];
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 5; column++)
            rows[row][column] =
                covariance[AG_TERM_OFFSET + row][AG_TERM_OFFSET + column] + (row == column ? ridge : 0.0);
    solve(rows);

    /* Each residual, as a combination of the terms. */
    const double s[AG_LOBE_TERMS] = {0.0, -rows[0][3], -rows[1][3], -rows[2][3], 1.0, 0.0};
    const double t[AG_LOBE_TERMS] = {0.0, -rows[0][4], -rows[1][4], -rows[2][4], 0.0, 1.0};
    double mean_s = 0.0, mean_t = 0.0;
    for (int i = 0; i < AG_LOBE_TERMS; i++) {
        mean_s += s[i] * means[i];
        mean_t += t[i] * means[i];
    }
    lobe->mean_s = (float)mean_s;
    lobe->mean_t = (float)mean_t;
    lobe->slope_s = (ag_vec3){(float)rows[0][3], (float)rows[1][3], (float)rows[2][3]};
    lobe->slope_t = (ag_vec3){(float)rows[0][4], (float)rows[1][4], (float)rows[2][4]};
    const double widening = 1.0 + 6.0 / count, doubt = ONE_SAMPLE_VARIANCE / (count * count);
    ag_lobe_set_scale(lobe, widening * fmax(bilinear(s, covariance, s), 0.0) + doubt,
                      widening * bilinear(t, covariance, s),
                      widening * fmax(bilinear(t, covariance, t), 0.0) + doubt);
}
