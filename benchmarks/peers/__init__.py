"""General solvers on Co-Path Set. Each module has `improve`; see `common.solve`."""
