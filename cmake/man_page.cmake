# Writes toji.1 from the help of the command that TOJI names, so that each option is described once.
function(help_of result)
  execute_process(COMMAND ${TOJI} ${ARGN} --help --language en OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

function(add_section title text)
  string(REPLACE "-" "\\-" text "${text}")
  file(APPEND toji.1 ".SH ${title}\n.nf\n${text}.fi\n")
endfunction()

file(WRITE toji.1 [[
.TH TOJI 1 "" "toji" "User Commands"
.SH NAME
toji \- land-use matrices, carbon stock changes and emission maps from classified maps
]])
help_of(overview)
string(FIND "${overview}" "Usage:" usage_at)
string(SUBSTRING "${overview}" ${usage_at} -1 overview)
add_section(SYNOPSIS "${overview}")
string(REGEX MATCHALL "\n  [a-z]+" commands "${overview}")
foreach(command ${commands})
  string(STRIP ${command} command)
  string(TOUPPER ${command} title)
  help_of(help ${command})
  add_section(${title} "${help}")
endforeach()
file(APPEND toji.1 [[
.SH SEE ALSO
The manual, in share/doc/toji. Start with tutorial.md or, in Korean, tutorial.ko.md.
]])
