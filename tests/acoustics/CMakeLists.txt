splinewave_test(acoustics DEAL_II RANKS 1 2 SOURCES box_model.cc absorption.cc green.cc media.cc
                                                  walls_and_rocks.cc)
# These take a thousand slabs on a few cells, where two ranks would only wait for each other.
set_property(TEST acoustics.np2 APPEND PROPERTY ENVIRONMENT BOOST_TEST_RUN_FILTERS=!reflections)
