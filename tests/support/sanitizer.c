// AddressSanitizer's options for a test program that uses the collector itself.

// The collector must see the real stack.
const char *sanitizer_options(void) __asm__("__asan_default_options");
const char *sanitizer_options(void) {
    return "detect_stack_use_after_return=0";
}
