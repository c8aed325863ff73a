/* Argali, a CPU path tracer. This header includes the whole public API.
 *
 * A call that can fail returns false or NULL and fills *err, which may be NULL. A struct that starts with
 * `size` may grow in later versions: set that to its sizeof and zero the rest, which gives the defaults. */
#ifndef ARGALI_ARGALI_H
#define ARGALI_ARGALI_H

#include <argali/builder.h>
#include <argali/cluster.h>
#include <argali/compare.h>
#include <argali/denoise.h>
#include <argali/error.h>
#include <argali/film.h>
#include <argali/inspect.h>
#include <argali/paths.h>
#include <argali/render.h>
#include <argali/scene.h>
#include <argali/stats.h>
#include <argali/suggest.h>
#include <argali/tabulated.h>
#include <argali/version.h>

#endif
