splinewave_test(time SOURCES analysis.cc forms.cc model_problem.cc)
