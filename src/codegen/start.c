// Starts LLVM on first use: its handlers for failure, its static constructors and its target.
//
// The constructors register thousands of options, and with their destructors they take longer than
// the whole run of a short script, which never needs LLVM. So cmake/constructors.ld has the linker
// list them apart from those that run before `main`.
#include "codegen/start.h"

#include <pthread.h>

#include <llvm-c/ErrorHandling.h>
#include <llvm-c/Support.h>
#include <llvm-c/Target.h>

#include "codegen/codegen.h"

// These are weak, so the list is empty in a program that is linked without the script. There, the
// constructors have run already.
typedef void (*Constructor)(void);
extern const Constructor llvm_constructors_start[] __attribute__((weak));
extern const Constructor llvm_constructors_end[] __attribute__((weak));

// LLVM's C API lacks these public functions of its C++ API, so they are declared by their mangled
// names. Those spell out the parameters, so a release that changes one fails to link.
void llvm_install_bad_alloc_error_handler(
    void (*handler)(void *data, const char *reason, bool),
    void *data) __asm__("_ZN4llvm31install_bad_alloc_error_handlerEPFvPvPKcbES0_");
void llvm_install_out_of_memory_new_handler(void) __asm__(
    "_ZN4llvm33install_out_of_memory_new_handlerEv");

static CodegenFailureHandlers *failure_handlers;

void codegen_handle_failures(CodegenFailureHandlers *handlers) {
    failure_handlers = handlers;
}

static void on_bad_alloc(void *handlers, const char *reason, bool wants_crash_report) {
    (void)reason, (void)wants_crash_report;
    ((const CodegenFailureHandlers *)handlers)->on_out_of_memory();
}

static void install_handlers(CodegenFailureHandlers *handlers) {
    llvm_install_bad_alloc_error_handler(on_bad_alloc, handlers);
    llvm_install_out_of_memory_new_handler(); // It sends a failed `new` to the same handler.
    LLVMInstallFatalErrorHandler(handlers->on_fatal_error);
}

static void set_options(void) {
    static const char *const options[] = {
        "ipl",
        // A loop over the fields of records is slower when it is vectorised.
        "-enable-interleaved-mem-accesses=false",
        // Once a run of checks has been folded, this would move a chain of operations through the
        // blocks that are left, one block at a time. The back end sinks code in any case.
        "-instcombine-code-sinking=false",
#ifdef __x86_64__
        // As branches, `min` and `max` would be mispredicted on the data in arrays.
        "-x86-cmov-converter=false",
#endif
    };
    LLVMParseCommandLineOptions(COUNT_OF(options), options, NULL);
}

// The handlers come first, since a constructor can run out of memory. They rely on no constructor.
static void start(void) {
    if (failure_handlers)
        install_handlers(failure_handlers);
    for (const Constructor *next = llvm_constructors_start; next < llvm_constructors_end; next++)
        (*next)();
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    set_options();
}

void codegen_start_llvm(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start);
}

void codegen_keep_block_order(bool is_kept) {
    const char *const options[] = {"ipl", is_kept ? "-disable-block-placement=true"
                                                  : "-disable-block-placement=false"};
    LLVMParseCommandLineOptions(COUNT_OF(options), options, NULL);
}
