#include "ir/passes/passes.h"

void pass_range(IrModule *module) {
    (void)module;
}
