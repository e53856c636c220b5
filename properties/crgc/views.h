/* One view for each of the three sets in properties/crgc/garbage.h, which is its digest; and the picture. */
#ifndef QS_PROPERTIES_CRGC_VIEWS_H
#define QS_PROPERTIES_CRGC_VIEWS_H

#include "model/spec.h"

enum { CRGC_LIVE = QS_BIT(0), CRGC_SNAPSHOTS = QS_BIT(1), CRGC_SUFFICIENCY = QS_BIT(2) };

extern const qs_view qs_crgc_views[];

void qs_crgc_blur_node(qs_host *host, void *node, unsigned view);
void qs_crgc_blur_shared(qs_host *host, void *shared, unsigned view);

void qs_crgc_draw(qs_host *host, const qs_world *world);

#endif
