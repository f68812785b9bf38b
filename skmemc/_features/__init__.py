"""What is known of the nodes besides their links, as blocks of numbers with a row a node."""
