target_link_libraries(${target} PRIVATE paper_support)
