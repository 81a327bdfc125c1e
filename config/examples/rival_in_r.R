# A likelihood-ratio test of the risks as they are, against a parabola in their logits.
# Put your own test here, or call one from a package.
parabola <- function(data) {
  fit <- glm(outcome ~ logit + I(logit^2), binomial, data)
  as_predicted <- -2 * sum(dbinom(data$outcome, 1, data$risk, log = TRUE))
  statistic <- as_predicted - fit$deviance
  list(statistic = statistic, p.value = pchisq(statistic, df = fit$rank, lower.tail = FALSE))
}
