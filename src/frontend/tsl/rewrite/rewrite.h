// Term rewriting and boundary analysis: gives each theorem its final form.
#ifndef IPL_FRONTEND_TSL_REWRITE_REWRITE_H
#define IPL_FRONTEND_TSL_REWRITE_REWRITE_H

#include "frontend/tsl/theory.h"

void tsl_rewrite(Theory *theory);

#endif
