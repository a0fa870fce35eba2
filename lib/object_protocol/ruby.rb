# frozen_string_literal: true

require_relative "../object_protocol"
%w[files_are_closed tempfiles_are_removed no_changes_while_iterating].each do |name|
  require_relative "ruby/#{name}"
end

class ObjectProtocol
  # Rules for any Ruby program, bound and ready to be enforced.
  module Ruby
    # Finds a file, a pipe, a socket or a `Dir` that is dropped while it is open.
    #
    # @example
    #   config.enforce_protocol ObjectProtocol::Ruby.files_are_closed
    # @return [ObjectProtocol]
    def self.files_are_closed = FilesAreClosed.bound

    # Finds a `Tempfile` that is dropped with its file still there.
    #
    # @return [ObjectProtocol]
    def self.tempfiles_are_removed = TempfilesAreRemoved.bound

    # Finds a change that makes a running iteration of an array skip or repeat an element.
    #
    # @return [ObjectProtocol]
    def self.no_changes_while_iterating = NoChangesWhileIterating.bound

    private_constant :FilesAreClosed, :NoChangesWhileIterating, :TempfilesAreRemoved
  end
end
