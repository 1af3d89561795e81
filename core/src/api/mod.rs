//! One request and response API, shared by the page and the command.
