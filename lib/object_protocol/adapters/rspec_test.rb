# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # An example of RSpec, or the hooks of a group.
    class RSpecTest < Enforcing::Test
      attr_reader :subject

      # `own` has the enforcements that were declared for it, or is `nil` if it lifts them all.
      def initialize(subject, instance, own)
        super(nil, nil, instance)
        @subject = subject
        @own = own
      end

      def name
        file, suffix = address
        "#{subject.metadata[:full_description]} (#{Project.current.source_of(file).path}#{suffix})"
      end

      def rerun = "rspec #{Project.current.quoted(*address)}"

      def source_location = subject.metadata.values_at(:file_path, :line_number)

      def enforcements(everywhere)
        return NONE unless @own

        @own.empty? ? everywhere : everywhere + @own
      end

      def retries?(earlier) = RSpecTest === earlier && earlier.subject.equal?(subject)

      private

      # An example of a shared group is written in one file, and run from another.
      def address
        path, line = source_location
        return [path, ":#{line}"] if subject.metadata[:rerun_file_path] == path

        subject.id.split(/(?=\[[\d:]+\]\z)/)
      end
    end
  end
end
