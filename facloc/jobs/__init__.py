"""Long computations in a child process, because a call into HiGHS cannot be cancelled from inside."""
