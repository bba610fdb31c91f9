splinewave_objects(space PLAIN collective.cc)
