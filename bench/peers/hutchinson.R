# u_t = 0.1 Laplace(u) + 1.8 u (1 - u(t - 1)) by central differences and deSolve's dede.
# Arguments: the number of intervals in each direction, and the tolerance.
library(deSolve)

arguments <- as.numeric(commandArgs(trailingOnly = TRUE))
n <- arguments[1] + 1
tolerance <- arguments[2]

x <- seq(0, pi, length.out = n)
history <- as.vector(0.8 + 0.3 * outer(cos(x), cos(x)))
coupling <- 0.1 / x[2]^2
# Mirrored neighbours insulate the sides.
before <- c(2, 1:(n - 1))
after <- c(2:n, n - 1)

slope <- function(t, u, parameters) {
  delayed <- if (t <= 1) history else lagvalue(t - 1)
  dim(u) <- c(n, n)
  list(coupling * (u[before, ] + u[after, ] + u[, before] + u[, after] - 4 * u) +
         1.8 * u * (1 - delayed))
}

result <- dede(history, c(0, 15), slope, NULL, method = "lsodes", rtol = tolerance,
               atol = tolerance, sparsetype = "2D", nnz = c(1, n, n, 0, 0), lrw = 150 * n^2,
               control = list(mxhist = 200))
cat(attr(result, "istate")[2], sprintf("%.15g\n", result[2, 2]))
