"""The programs that install the post. They are not part of the installed package."""
