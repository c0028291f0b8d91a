# Three invented participants, saved by R and haven in each format. Prints the files, compressed.
library(haven)
people <- tibble::tibble(
  participant_id = c("007", "331-1", "Zoë"),
  arm = c(1, 0, 1),
  randomized = as.Date(c("2024-01-31", "1959-12-31", NA)),
  weight = c(70.25, NA, 0.1),
  hearing = c("None", "Mild", NA)
)
# This file's codes for sex are the reverse of the dictionary's.
sex <- c(Male = 1, Female = 2)
tagged <- c(2, tagged_na("a"), 1)
spss_sex <- labelled_spss(c(2, 9, 1), c(sex, Refused = 9), na_values = 9)
late_evening <- as.POSIXct(c("2024-01-31 23:30", "1959-12-31 23:30", NA), tz = "America/New_York")
with_columns <- function(...) replace(people, names(list(...)), list(...))
writers <- list(
  sas7bdat = function(path) write_sas(with_columns(sex = c(1, tagged_na("A"), 2)), path),
  xpt = function(path) write_xpt(with_columns(sex = c(1, tagged_na("A"), 2)), path, name = "people"),
  dta = function(path) write_dta(with_columns(sex = labelled(tagged, sex)), path),
  sav = function(path) write_sav(with_columns(sex = spss_sex), path),
  rds = function(path) {
    saveRDS(with_columns(
      sex = spss_sex, arm = c(1L, 0L, 1L), randomized = late_evening,
      hearing = factor(c("None", "Mild", NA))
    ), path, compress = "xz")
  },
  plain.rds = function(path) saveRDS(as.data.frame(with_columns(sex = c("Female", NA, "Male"))), path)
)
files <- lapply(writers, function(write) {
  path <- tempfile()
  write(path)
  jsonlite::base64_enc(memCompress(readBin(path, "raw", file.size(path)), "gzip"))
})
cat(jsonlite::toJSON(files, auto_unbox = TRUE, pretty = TRUE), "\n")
