#pragma once

#include <hereditas/base/dense_matrix.h>
