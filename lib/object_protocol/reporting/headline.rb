# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # The first sentence of a diagnosis: the kind of failure, and what it means here.
    class Headline
      # `expectation` and `sent`, the nearest message, may be `nil` where the kind has none.
      def initialize(diagnosis, expectation, sent, log)
        @diagnosis = diagnosis
        @expectation = expectation
        @sent = sent
        @log = log
        @cast = log.cast
        @lines = Printing::Lines.new(log.cast, 60)
      end

      def to_s = Text.clip(public_send(@diagnosis.kind), 400)

      # What the second expectation of the diagnosis is to this failure.
      def related_label
        { too_early: "waits for", before_return: "waits for", too_late: "too late for",
          second_choice: "chosen" }
          .fetch(@diagnosis.kind, "inside")
      end

      # The rest of the public methods are the kinds of diagnosis.

      def missing
        have = @diagnosis.came
        if have&.positive?
          needed = Text.times(@diagnosis.bound)
          return "missing: #{wanted("sent", "something")} #{Text.times(have)}, but it is needed " \
                 "#{needed}."
        end

        moment = " after the steps that were met" if @diagnosis.last_message
        "missing: #{absent}#{moment}.#{unanswerable}"
      end

      def misspelt = "missing: #{absent}; did you mean #{name}?"

      def too_early = "out of order: #{happened} too early."

      def before_return
        "out of order: #{happened} before the call that it must follow had returned."
      end

      def too_late = "out of order: #{happened} too late."

      def wrong_arguments = "wrong arguments: #{happened}, but not with the expected arguments."

      def wrong_outcome = "wrong outcome: #{happened}, but the call did not end as expected."

      def wrong_value = "wrong value: #{happened}, but not with the value that its variable has."

      def wrong_moment = "wrong moment: #{happened}, but its when block was false."

      def clause_count
        clause = @diagnosis.steps.last.clause
        found = Text.count(@diagnosis.came, clause.call ? "call" : "value")
        kind = @diagnosis.came < clause.count.min ? "missing" : "too many"
        hint = " To allow none, give it the count 0.. as well." if @diagnosis.came.zero?
        "#{kind}: #{clause.form} found #{found}, and must apply #{clause.count.to_words}.#{hint}"
      end

      def wrong_sender
        meant = @expectation.sender
        unless outsider?
          return "wrong sender: #{name} reached #{receiver} from #{sender}, not from #{meant}."
        end

        "wrong sender: #{name} did reach #{receiver}, but from an outsider, #{outsider}, and not " \
          "from #{meant}. Make that object a participant, or write anyone.sends."
      end

      def wrong_receiver
        "wrong receiver: #{happened}, not #{"#{@expectation.sender} " if other_sender?}to " \
          "#{@expectation.receiver}."
      end

      def too_many
        allowed = @diagnosis.bound
        fact = @expectation.sender.name ? happened : "#{name} reached #{receiver}"
        bound = allowed.zero? ? "none" : "it #{Text.times(allowed)}"
        "too many: #{fact} #{Text.times(@diagnosis.came)}, and the protocol allows #{bound}."
      end

      def second_choice
        "too many: #{happened}, but one_of allows one member and another was chosen."
      end

      def forbidden
        "forbidden: #{happened}, which the protocol does not " \
          "allow#{" here" if @expectation.form == :doesnt_send}."
      end

      def unlisted = "forbidden: #{happened}, which no_other_messages does not allow."

      def outside_during
        "outside its during: #{happened}, but not inside the call that must hold it."
      end

      def other_thread
        "outside its during: #{happened} on another thread than the call that must hold it."
      end

      private

      def happened = "#{sender} sent #{name} to #{receiver}"

      def absent = wanted("did not send", "nothing")

      def wanted(verb, anyone)
        message = @expectation.names&.map { |one| @lines.value(one) }&.join(" or ") || "a message"
        message = @expectation.kind.inspect if @expectation.kind
        subject = @expectation.sender.name ? "#{@expectation.sender} #{verb}" : "#{anyone} sent"
        "#{subject} #{message}#{" to #{@expectation.receiver}" if @expectation.receiver.name}"
      end

      def unanswerable
        part = @cast.part(@expectation.receiver.name)
        message = @expectation.names&.first
        return if part.nil? || message.nil? || part.answers?(message)

        is_planned = @log.watches_non_public?(part.name, message)
        return if is_planned && part.non_public_anywhere?(message)

        reason = MissingMethods.why_unwatched(part, message)
        return " It is not watched: #{reason}" if reason && part.custom?(message)

        near = MissingMethods.suggestion([part], message)
        " It has no public method of that " \
          "name#{near ? "; did you mean #{@lines.value(near)}?" : "."}"
      end

      def name = @lines.value(@sent.name)

      def sender = @lines.who(@sent.sender)

      def receiver = @lines.who(@sent.receiver)

      def outsider? = @cast.name_of(@sent.sender).nil?

      def other_sender?
        @expectation.sender.name && @cast.name_of(@sent.sender) != @expectation.sender.name
      end

      def outsider
        case @sent.sender
        when Printing::Lines::UNKNOWN_SENDER then "some object"
        when nil then "native code with no Ruby caller"
        when Module then "the #{Class === @sent.sender ? "class" : "module"} #{sender}"
        else "an instance of #{Reflection.class_name_of(@sent.sender)}"
        end
      end
    end
  end
end
