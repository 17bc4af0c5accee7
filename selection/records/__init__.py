"""Records, their readers and the library that holds them."""
