"""The parts of bench/run. Each works in the current folder, which is a scratch one."""
