package launch

var Command = command
