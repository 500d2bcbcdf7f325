// The byte that another thread sets to end a long loop early: `Stop.flag` in Python.
#pragma once

#include <cstdint>

struct Stop {
    const volatile uint8_t* flag;
    bool operator()() const { return *flag != 0; }
};
