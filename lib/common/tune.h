// A constant that the environment can override while the codec is being tuned.
#pragma once

#include <cstdlib>

#define TUNE(name, value)                                                             \
    ([] {                                                                             \
        static const auto tuned = [] {                                                \
            const char* text = std::getenv("T_" #name);                               \
            return text != nullptr ? static_cast<decltype(value)>(std::atof(text)) : (value); \
        }();                                                                          \
        return tuned;                                                                 \
    }())
