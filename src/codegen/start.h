// Readies LLVM for use, which is put off until something needs it.
#ifndef IPL_CODEGEN_START_H
#define IPL_CODEGEN_START_H

// This must come before any call of LLVM. Any thread may call it, any number of times.
void codegen_start_llvm(void);

#endif
