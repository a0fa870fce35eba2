# frozen_string_literal: true

# Closing a `Tempfile` does not remove it. One that is dropped stays on the disk until the collector
# happens to run its finalizer, and for good if the process is killed first. A folder from
# `Dir.mktmpdir`, or a file from `Tempfile.create`, has no finalizer: without a block it stays for
# good, unless your code removes it.
#
# It leaves alone one that is removed or moved later, even in `at_exit`, and a `Tempfile` that
# something still holds when the run ends.
#
#   # bad
#   Tempfile.open("report") { |file| upload(file) }
#
#   # good
#   Tempfile.create("report") { |file| upload(file) }
ObjectProtocol.rule(
  :tempfiles_are_removed,
  title: "Tempfiles are removed",
  finds: "A Tempfile that is dropped with its file, or a temporary folder that " \
         "is left behind",
  advice: "Use Tempfile.create with a block, or call close! in an ensure. " \
          "Until the collector runs, the file stays on the disk."
) do
  tempfile = any_instance_of("Tempfile", optional: true)
  tempfile_class = constant("Tempfile", optional: true)
  # Dir has no `mktmpdir` until tmpdir is required.
  dir = constant("Dir", optional: true)
  # A test may have given the name `File` to a fake, or have stubbed `File.exist?`.
  file = constant(IO.subclasses.find { |klass| klass.name == "File" })
  test_file = Kernel.method(:test)
  class_of = Kernel.instance_method(:class)

  for_good = { advice: "Give it a block, or remove it in an ensure. Nothing else will: it was " \
                       "still on the disk when the process ended." }

  # `Tempfile#open` opens the same file again.
  creates = ->(sent) { Integer === sent.arguments[1] && sent.arguments[1].allbits?(IO::CREAT) }

  # The finalizer's class is inside Tempfile. If it finds no file, then something that we cannot
  # see has taken that away, such as another process.
  is_in_time = lambda do |sent|
    is_finalizer = class_of.bind_call(sent.sender).name&.start_with?("Tempfile::")
    !is_finalizer || !test_file.call("e", sent.arguments.first)
  end

  creating = the(tempfile).sends(:open).to(file).with(the(:path), any_args).without_block
    .returning(IO).when(&creates)
  whenever(creating, 0.., before_dropping: the(tempfile)) do
    anyone.sends(:unlink, :delete, :rename).to(file).with(the(:path), any_args)
      .when(&is_in_time).reported_as("never removed")
  end

  creating = tempfile_class.sends(:open).to(file).with(the(:path), any_args).without_block
    .returning(IO).when(&creates).described_as { for_good }
  whenever(creating, 0.., before_exit: the(:path)) do
    anyone.sends(:unlink, :delete, :rename).to(file).with(the(:path), any_args)
      .reported_as("never removed")
  end

  creating = anyone.sends(:mktmpdir).to(dir).without_block.returning(the(:path))
    .described_as { for_good }
  whenever(creating, 0.., before_exit: the(:path)) do
    anyone.sends(:rmdir).to(dir).with(the(:path)).reported_as("never removed")
  end
end
