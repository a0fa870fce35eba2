# frozen_string_literal: true

require_relative "../object_protocol"
require_relative "rules/ancestry"
require_relative "rules/ready_made"
%w[files_are_closed tempfiles_are_removed no_changes_while_iterating].each do |name|
  require_relative "rules/ruby/#{name}"
end

class ObjectProtocol
  # Rules for any Ruby program, bound and ready to be enforced.
  module Ruby
    # Finds a file, a pipe, a socket or a `Dir` that is dropped while it is open.
    #
    # @example
    #   config.enforce_protocol ObjectProtocol::Ruby.files_are_closed
    # @return [ObjectProtocol]
    def self.files_are_closed = ReadyMade.bound(FilesAreClosed)

    # Finds a `Tempfile` that is dropped with its file still there, and a temporary folder or
    # file that is left on the disk.
    #
    # @return [ObjectProtocol]
    def self.tempfiles_are_removed = ReadyMade.bound(TempfilesAreRemoved)

    # Finds a change that makes a running iteration of an array skip or repeat an element.
    #
    # @return [ObjectProtocol]
    def self.no_changes_while_iterating = ReadyMade.bound(NoChangesWhileIterating)

    private_constant :FilesAreClosed, :NoChangesWhileIterating, :TempfilesAreRemoved
  end
end
