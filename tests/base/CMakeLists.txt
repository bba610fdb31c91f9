splinewave_test(base RANKS 1 2 7 SOURCES mail.cc memory.cc)
