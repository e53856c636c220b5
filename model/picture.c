#include "model/picture.h"
#include "model/calls.h"
#include "model/guard.h"
#include "model/value.h"

static qs_picture *picture_of(const qs_host *host)
{
    if (!host->picture)
        qs_abandon(host, QS_BAD_INPUT, "only a spec's `draw` may draw");
    return host->picture;
}

void qs_draw_node(qs_host *host, qs_layer layer, qs_ref node, qs_look look, const char *note)
{
    qs_picture *picture = picture_of(host);
    picture->nodes = qs_pool_grow(host->pool, picture->nodes, &picture->node_bytes,
                                  (picture->node_count + 1) * sizeof *picture->nodes);
    picture->nodes[picture->node_count++] = (qs_picture_node){layer, node, look, note};
}

void qs_draw_edge(qs_host *host, qs_layer layer, qs_ref from, qs_ref to, const char *label)
{
    qs_picture *picture = picture_of(host);
    picture->edges = qs_pool_grow(host->pool, picture->edges, &picture->edge_bytes,
                                  (picture->edge_count + 1) * sizeof *picture->edges);
    picture->edges[picture->edge_count++] = (qs_picture_edge){layer, from, to, label};
}

typedef struct naming {
    qs_host *host;
    qs_set named;
} naming;

static qs_ref note_actor(void *context, qs_ref ref)
{
    naming *names = context;
    if (qs_is_actor(ref))
        qs_add(names->host, &names->named, ref);
    return ref;
}

static void draw_by_shape(qs_host *host, const qs_world *world)
{
    const qs_record *shape = &world->model->protocol->actor;
    QS_ACTORS(actor, world) {
        const qs_process *process = qs_process_of(world, actor);
        qs_draw_node(host, QS_TRUTH, actor, process->collected ? QS_LOOK_GONE : QS_LOOK_ACTIVE, NULL);
        naming names = {.host = host};
        qs_record_rename(shape, qs_record_clone(host, shape, process->state), note_actor, &names);
        QS_MEMBERS(other, &names.named)
            if (other != actor)
                qs_draw_edge(host, QS_TRUTH, actor, other, NULL);
    }
}

static void draw(void *context)
{
    qs_host *host = context;
    const qs_spec *spec = host->model->spec;
    QS_CALL(host, "the `draw` of", spec->protocol->name,
            (spec->draw ? spec->draw : draw_by_shape)(host, host->world));
}

bool qs_world_draw(const qs_world *world, qs_picture *picture, qs_error *error)
{
    *picture = (qs_picture){0};
    qs_host host = qs_host_for(world, &picture->pool, QS_NONE);
    host.picture = picture;
    return qs_guarded(&picture->pool, draw, &host, error);
}

void qs_picture_free(qs_picture *picture)
{
    qs_pool_free(&picture->pool);
    *picture = (qs_picture){0};
}
