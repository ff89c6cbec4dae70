"""One test for each claim of the library and of the paper, named by its id."""

from verify import claim_tests, library, paper

test_library = claim_tests(*library.MODULES, effort="quick")
test_paper = claim_tests(*paper.MODULES, effort="quick")
