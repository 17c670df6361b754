"""What each page is made of: one module for a page, or for one part of it."""
