# Load a user's file, and call its functions as mroc asks. It needs base R alone.
#
# A request and its reply are each one serialised list, through a pipe of their own. All of this
# lives beside the user's code, which may empty the global environment or mask any function.
local(envir = new.env(parent = baseenv()), {
  pipes <- paste0("/dev/fd/", commandArgs(trailingOnly = TRUE))
  open_file <- file
  opened <- NULL # since the last reply: each path, named by how it was opened
  namespaces <- NULL

  if (!l10n_info()[["UTF-8"]]) invisible(suppressWarnings(Sys.setlocale("LC_CTYPE", "C.UTF-8")))
  options(device = function(...) grDevices::pdf(NULL), keep.source = FALSE) # no Rplots.pdf

  # source, read.csv, readRDS, load and the like all open their files through these.
  note <- function(path, mode) {
    if (is.character(path) && length(path) == 1 && !path %in% c("", "stdin", "clipboard")) {
      path <- path.expand(path)
      if (!startsWith(path, "/")) path <- file.path(getwd(), path)
      is_of_r <- any(startsWith(path, paste0(c(R.home(), .libPaths(), tempdir()), "/")))
      if (!is_of_r) opened <<- c(opened, structure(path, names = mode))
    }
  }
  for (name in c("file", "gzfile", "bzfile", "xzfile")) {
    noting <- get(name, baseenv())
    body(noting) <- bquote({ .(note)(description, open); .(body(noting)) })
    unlockBinding(name, baseenv())
    assign(name, noting, baseenv())
  }

  encoding_of <- function(path) {
    connection <- open_file(path, "rb")
    on.exit(close(connection))
    bytes <- readBin(connection, "raw", file.size(path))
    if (identical(bytes[1:2], as.raw(c(255, 254)))) return("UTF-16")
    if (validUTF8(rawToChar(bytes))) "UTF-8-BOM" else "CP1252"
  }

  # Only vectors, matrices and lists cross over.
  plain <- function(x) {
    if (is.factor(x) || inherits(x, c("Date", "POSIXt"))) x <- as.character(x)
    if (is.null(x)) return(NULL)
    if (is.list(x)) return(lapply(x, plain))
    if (!is.atomic(x) || is.complex(x) || is.raw(x)) return(paste("an R", class(x)[1]))
    shape <- if (is.matrix(x) && ncol(x) > 1) dim(x)
    attributes(x) <- NULL
    structure(if (is.character(x)) enc2utf8(x) else x, dim = shape)
  }

  call_with <- function(name, arguments, seed) {
    assign(".Random.seed", seed, globalenv())
    # By names, or an error's call would spell out all the data.
    symbols <- lapply(names(arguments), as.name)
    names(symbols) <- replace(names(arguments), names(arguments) == ".data", "")
    eval(as.call(c(as.name(name), symbols)), list2env(arguments, parent = globalenv()))
  }

  tasks <- list(
    load = function(path) {
      set.seed(1)
      source(path, encoding = encoding_of(path))
      own <- Filter(is.function, as.list(globalenv(), all.names = TRUE))
      lapply(own, function(f) as.list(names(formals(args(f)))))
    },
    generate = function(...) {
      found <- call_with(...)
      if (!is.list(found)) return(plain(found))
      found <- as.list(found)
      for (name in intersect(c("risk", "logit"), names(found))) {
        x <- found[[name]]
        if (is.matrix(x) && ncol(x) > 1) found[[name]] <- as.data.frame(x) # a column for each model
      }
      truth <- found[["truth"]]
      is_a_column <- length(truth) == length(found[["outcome"]])
      if (!is.null(names(truth)) && !is_a_column) found$truth <- as.list(truth)
      plain(found)
    },
    apply = function(...) {
      found <- call_with(...)
      if (is.list(found) && "p.value" %in% names(found)) {
        found <- list(p.value = found[["p.value"]], statistic = found[["statistic"]])
      }
      plain(found)
    },
    # Each statement without its comments and layout, and the name of the function that it defines.
    outline = function(path) {
      connection <- open_file(path, encoding = encoding_of(path))
      on.exit(close(connection))
      lapply(parse(text = readLines(connection, warn = FALSE)), function(x) {
        is_assigned <- is.call(x) && deparse(x[[1]])[1] %in% c("<-", "=") && is.name(x[[2]])
        defines <- is_assigned && is.call(x[[3]]) && identical(x[[3]][[1]], as.name("function"))
        exactly <- c("keepInteger", "keepNA", "niceNames", "digits17")
        code <- deparse(if (defines) x[[3]] else x, control = exactly)
        list(if (defines) as.character(x[[2]]) else "", enc2utf8(paste(code, collapse = "\n")))
      })
    },
    version = function(package) {
      if (package == "R") return(as.character(getRversion()))
      tryCatch(as.character(utils::packageVersion(package)), error = function(e) "")
    }
  )

  answer <- function(arguments, task) {
    warnings <- NULL
    calls <- NULL
    found <- tryCatch(
      withCallingHandlers(
        list(value = do.call(task, arguments, quote = TRUE)),
        warning = function(w) {
          if (is.null(warnings)) warnings <<- conditionMessage(w)
          tryInvokeRestart("muffleWarning")
        },
        error = function(e) calls <<- sys.calls()[vapply(sys.frames(), is_users, NA)]
      ),
      error = function(e) {
        lines <- vapply(calls, function(x) deparse(x, nlines = 1), "")
        place <- if (!is.null(conditionCall(e))) paste(" in", deparse(conditionCall(e), nlines = 1))
        missing <- if (inherits(e, "packageNotFoundError")) e$package
        words <- paste0("Error", place, ": ", conditionMessage(e))
        plain(list(error = words, calls = paste(lines, collapse = "\n"), missing = missing))
      }
    )
    found$warning <- plain(warnings)
    found
  }
  is_users <- function(frame) identical(topenv(frame), globalenv())

  # A request can hold many calls, since the way here and back takes as long as a small model's fit.
  reply <- function(request) {
    found <- list(answers = lapply(request$calls, answer, tasks[[request$task]]))
    found$opened <- if (length(opened)) plain(unname(Map(list, opened, names(opened))))
    opened <<- NULL
    if (length(loaded <- loadedNamespaces()) != length(namespaces)) {
      namespaces <<- loaded
      found$namespaces <- as.list(loaded)
    }
    found
  }

  # The pipes are opened anew each time, since scripts call closeAllConnections().
  repeat {
    requests <- open_file(pipes[1], "rb", raw = TRUE)
    size <- readBin(requests, "double", endian = "big")
    if (!length(size)) break
    request <- unserialize(readBin(requests, "raw", size))
    close(requests)
    bytes <- serialize(reply(request), NULL, version = 2)
    answers <- open_file(pipes[2], "wb", raw = TRUE)
    writeBin(c(writeBin(as.double(length(bytes)), raw(), endian = "big"), bytes), answers)
    close(answers)
  }
})
