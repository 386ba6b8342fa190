"""What the add-on's processes need from the system: starting up, libraries and the disk."""
