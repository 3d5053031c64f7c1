/* Takes the static constructors of LLVM and the C++ library out of the list that runs before `main`.
   src/codegen/start.c runs them, and says why. Those with a priority come first, as they do there. */
SECTIONS {
  .llvm_constructors : ALIGN(8) {
    llvm_constructors_start = .;
    KEEP(*libstdc++.a:*(SORT_BY_INIT_PRIORITY(.init_array.*)))
    KEEP(*libLLVM*.a:*(SORT_BY_INIT_PRIORITY(.init_array.*)))
    KEEP(*libstdc++.a:*(.init_array))
    KEEP(*libLLVM*.a:*(.init_array))
    llvm_constructors_end = .;
  }
} INSERT AFTER .fini_array;
