"""What the tests share. Nothing here uses the code under test to work out an expected value."""
