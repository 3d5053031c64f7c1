if !exists('b:did_ftplugin')
  call ipl#set_up_buffer('//')
endif
