/* Choosing a source: for a receiver, by the light that it might get; or to emit a ray, by power. */
#ifndef AG_LIGHTS_CHOICE_H
#define AG_LIGHTS_CHOICE_H

#include "lights/sources.h"
#include "lights/tree_walk.h"

/* The choice is made with u, and leaves a number that is still stratified with whatever u was. `refill`
 * replaces the low bits that the choice uses up. */
ag_choice ag_choose_for_receiver(const ag_lights *lights, const ag_receiver *receiver, vfloat u,
                                 vfloat refill, vmask active);
vfloat ag_receiver_choice_probability(const ag_lights *lights, const ag_receiver *receiver, vuint source,
                                      vmask active);

ag_choice ag_choose_to_emit(const ag_lights *lights, vfloat u, vfloat refill, vmask active);

#endif
