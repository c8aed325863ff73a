/* Published spectra, by name. third_party/ credits them. A table keeps its first and last value beyond its
 * ends. Each function gives false for a name that it lacks. */
#ifndef AG_BASE_NAMED_SPECTRA_H
#define AG_BASE_NAMED_SPECTRA_H

#include "base/spectrum.h"

#include <stdbool.h>

/* The complex index n + i k of Ag, Al, Au, Cu, CuZn, MgO or TiO2. */
bool ag_solid_index(const char *name, ag_spectrum *n, ag_spectrum *k);
/* The index of BK7, BAF10, FK51A, LASF9, SF5, SF10 or SF11. */
bool ag_glass_index(const char *name, ag_spectrum *n);
/* The CIE's illuminant A, D50, D60, D65 or F1 to F12, as bright as a constant spectrum of 1. */
bool ag_illuminant(const char *name, ag_spectrum *power);

#endif
