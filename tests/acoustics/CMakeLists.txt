splinewave_test(acoustics DEAL_II RANKS 1 2 SOURCES box_model.cc absorption.cc green.cc media.cc)
