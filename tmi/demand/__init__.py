"""Coming traffic in 15-minute bins, beside the rates that programs set."""
