/* The threads that trace chunks and add them to the film. */
#ifndef AG_RENDER_TRACING_CREW_H
#define AG_RENDER_TRACING_CREW_H

#include "integrators/integrator.h"
#include "render/film/film.h"

typedef struct ag_crew ag_crew;
struct ag_recorder;

/* Gives a chunk, or false to end the thread that asks. It may block. */
typedef bool ag_chunk_source(void *context, ag_chunk *chunk);

/* Copies the task. NULL when memory runs out. */
ag_crew *ag_crew_create(const ag_integrator *integrator, const ag_task *task, ag_film *film, float clamp,
                        uint32_t threads);
void ag_crew_free(ag_crew *crew); /* Accepts NULL. */

void ag_crew_record(ag_crew *crew, struct ag_recorder *recorder); /* From the next start on. */

/* Follow each start with one ag_crew_join. */
void ag_crew_start(ag_crew *crew, ag_chunk_source *source, void *context);
/* Waits up to this long for all threads to end, and says whether they have. */
bool ag_crew_wait(ag_crew *crew, double seconds);
bool ag_crew_has_failed(const ag_crew *crew);
/* Adds the threads' tallies to the film's. After a failure the film may hold a part of a chunk. */
bool ag_crew_join(ag_crew *crew, ag_error *err);

#endif
