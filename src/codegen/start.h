// Readies LLVM for use, which is put off until something needs it.
#ifndef IPL_CODEGEN_START_H
#define IPL_CODEGEN_START_H

#include <stdbool.h>

// This must come before any call of LLVM. Any thread may call it, any number of times.
void codegen_start_llvm(void);

// Whether the back end leaves each function's blocks in their order. LLVM has only one setting for
// the whole process, so no other module may be in hand. Tiers, which would have one, exclude `-g`.
void codegen_keep_block_order(bool is_kept);

#endif
