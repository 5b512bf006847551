"""Every figure of the paper's evaluation, and a README that tests each claim made of them."""
